"""The compiled modules, one for each file in cpp/bindings."""
