"""Slips in typing a command, for which the parser alone would name the wrong cause."""

import argparse
import os.path
import re
import shlex
from collections.abc import Sequence
from itertools import takewhile
from typing import NoReturn

from ..designs import METHODS, SCHEMES
from ..errors import InputError, brief
from ..files.scenarios import clean_key
from ..scenario import KEYS

_REPEATABLE = {"--scheme": SCHEMES, "--method": METHODS}
_ASSIGNING = ("--set", "--vary")
_MAY_HAVE_SPACES = ("--bob", "--time")


class OneLineParser(argparse.ArgumentParser):
    """A parser whose errors are one line, with no usage text above them."""

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"covertkit: error: {message}. See {self.prog} --help.\n")


def _is_stray(word: str) -> bool:
    """Return whether a word is neither a flag nor, by the look of it, a file."""
    is_flag = re.match(r"--?[a-zA-Z]|--$", word)
    return not (is_flag or re.search(r"\.[a-zA-Z]{2,4}$|/", word) or os.path.lexists(word))


def _is_assignment(word: str) -> bool:
    return "=" in word and clean_key(word.partition("=")[0]) in KEYS and _is_stray(word)


def _refuse_split_assignment(command: str, flag: str, value: str, strays: list[str]) -> None:
    if "=" in value and strays and re.match(r"[\w+-]+=", strays[0]):
        raise InputError(f"{flag} takes one key. Repeat it: {flag} {value} {flag} {strays[0]}")
    if strays and ("=" not in value or value.endswith("=")):
        name, _, rest = " ".join([value, *strays]).replace("=", " ", 1).partition(" ")
        meant = shlex.quote(f"{name}={rest.strip()}")
        raise InputError(f"{flag} needs KEY=VALUE, with no space around the =. Write {flag} {meant}")
    is_open = value.count("[") > value.count("]") or value.endswith(",")
    if strays and (is_open or command in ("solve", "sweep", "audit")):  # Other commands take bare words of their own.
        meant = " ".join([value, *strays])
        raise InputError(f'{brief(strays[0])} is parted from {flag} by a space. Quote the whole: {flag} "{meant}"')


def _words(arguments: Sequence[str]) -> list[str]:
    """Return the arguments up to any --, with each --flag=value as two words."""
    return [
        part
        for word in takewhile("--".__ne__, arguments)
        for part in (word.split("=", 1) if word.startswith("--") else [word])
    ]


def refuse_leftovers(arguments: Sequence[str], leftovers: Sequence[str]) -> None:
    """Refuse the arguments that the parser found no place for, with the likeliest cause."""
    if not leftovers:
        return
    words = _words(arguments)
    command = next((word for word in arguments if not word.startswith("-")), "")
    if "--against" in _words(leftovers) and command in ("solve", "sweep"):
        raise InputError("--against is a flag of audit. To design against another warden, write --set warden_test=TEST")
    for index, word in enumerate(words):
        if command == "sky" and word in _MAY_HAVE_SPACES and (strays := list(takewhile(_is_stray, words[index + 2 :]))):
            meant = " ".join([words[index + 1], *strays])
            raise InputError(f'{brief(strays[0])} is parted from {word} by a space. Quote the whole: {word} "{meant}"')
    raise InputError(f"unrecognized arguments: {' '.join(leftovers)}. See covertkit {command} --help.")


def refuse_slips(arguments: Sequence[str]) -> None:
    """Refuse a value that spaces have split, several values for one flag, or a key without --set."""
    words = _words(arguments)
    if {"-h", "--help"} & set(words):
        return
    for index, word in enumerate(words[1:], start=1):
        value, rest = "".join(words[index + 1 : index + 2]), words[index + 2 :]
        if word in _ASSIGNING:
            _refuse_split_assignment(words[0], word, value, list(takewhile(_is_stray, rest)))
        elif word in _REPEATABLE:
            names = " ".join([value, *takewhile(_is_stray, rest)]).lower().replace(",", " ").split()
            if len(names) > 1 and names[1] in _REPEATABLE[word]:
                raise InputError(f"{word} takes one name. Repeat it: {' '.join(f'{word} {name}' for name in names)}")
        elif word.startswith("--") and (name := clean_key(word[2:])) in KEYS:
            raise InputError(f"{name} is a scenario key, not a flag. Write --set {name}={value or 'VALUE'}")
        elif words[index - 1] not in _ASSIGNING and _is_assignment(word):
            raise InputError(f"a scenario key needs a flag before it. Write --set {word}")
