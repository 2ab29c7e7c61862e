"""The running of cases, in this process or on Ray. This package is internal; the public API is `sweep`."""
