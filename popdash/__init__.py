"""What the pages share: scenarios, controls, figures, export, the HTTP API, the command line."""
