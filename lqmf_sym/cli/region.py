import click


@click.command("region")
def command():
    pass
