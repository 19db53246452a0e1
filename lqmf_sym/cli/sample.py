import click


@click.command("sample")
def command():
    pass
