"""One case in, one result out, here or on Ray. Internal; the public API is `sweep`."""
