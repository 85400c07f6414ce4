"""Help and usage errors in the user's language; click's own are in English alone."""

from importlib import import_module

import click

from inforce.base.diagnostics import InforceError, nearest, quoted
from inforce.base.text import Lang, listing

from .commands import COMMANDS
from .messages import say


class Command(click.Command):
    """Its help is the message `help_<name>`."""

    def format_help(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        lang: Lang = ctx.obj
        formatter.write_usage(ctx.command_path, " ".join(self.collect_usage_pieces(ctx)), f"{say('usage')[lang]} ")
        formatter.write_paragraph()
        formatter.write_text(say(f"help_{self.name}")[lang])
        for title, rows in self._lists(ctx, lang):
            formatter.write(f"\n{say(title)[lang]}\n")
            with formatter.indentation():
                formatter.write_dl(rows)

    def _lists(self, ctx: click.Context, lang: Lang) -> list[tuple[str, list[tuple[str, str]]]]:
        rows = []
        for each in self.params:
            if isinstance(each, click.Option):
                value = "" if each.is_flag else f" {each.make_metavar(ctx)}"
                rows.append((", ".join(each.opts) + value, say(each.help or "")[lang]))
        return [("options", [*rows, ("-h, --help", say("option_help")[lang])])]


class Group(Command, click.Group):
    """A command's module is imported only when the command is run."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        module, _, function = COMMANDS[cmd_name].partition(":")
        command: click.Command = getattr(import_module(f".{module}", __package__), function)
        return command

    def _lists(self, ctx: click.Context, lang: Lang) -> list[tuple[str, list[tuple[str, str]]]]:
        summaries = [(name, say(f"help_{name}")[lang].partition("\n")[0]) for name in COMMANDS]
        return [("commands", summaries), *super()._lists(ctx, lang)]

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in COMMANDS:
            raise say.error("unknown_command", hint=nearest(args[0], COMMANDS), name=quoted(args[0]))
        return super().resolve_command(ctx, args)


def usage_error(error: click.UsageError) -> InforceError:
    command = error.ctx.command_path if error.ctx else "inforce"
    hint = say("see_help", command=command)
    match error:
        case click.NoSuchOption():
            suggestion = nearest(error.option_name, error.possibilities or ())
            return say.error("unknown_option", hint=suggestion or hint, name=quoted(error.option_name))
        case click.MissingParameter(param=click.Parameter() as parameter):
            return say.error("missing_parameter", hint=hint, name=_name(parameter))
        case click.BadParameter(param=click.Parameter(type=click.Choice() as choice) as parameter):
            return say.error("bad_choice", hint=hint, name=_name(parameter), choices=listing(choice.choices, "or"))
        case click.BadParameter(param=click.Parameter() as parameter):
            return say.error("bad_value", hint=hint, name=_name(parameter))
        case click.BadOptionUsage():
            return say.error("bad_value", hint=hint, name=error.option_name)
    return say.error("extra_arguments", hint=hint)


def _name(parameter: click.Parameter) -> str:
    return parameter.opts[0] if isinstance(parameter, click.Option) else parameter.human_readable_name
