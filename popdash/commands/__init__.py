"""The subcommands of `popdash`. Each module has `add_parser`."""
