from popdash.app import create_app

app = create_app()
server = app.server
