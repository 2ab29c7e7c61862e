"""The feeders: where power enters and leaves them, a linear model of them, and their power flow."""
