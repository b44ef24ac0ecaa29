"""The value of a formula in LaTeX as a reader takes it. It shares nothing with the typesetter.

What a reader could take in two ways, such as `a/b\\,c` or `\\sin a\\,b`, fails an assertion.
"""

import re

import mpmath

NOISE = re.compile(r"\\,|\\quad|(?<![_^]){}|\\(left|right|[bB]igg?[lr]?)(?![a-z])")
TOKEN = re.compile(r"s_{\d+}|\\operatorname{\w+}|\\mathrm{e}|\\[a-z]+|\\[{}]|\d+|\S")
PAIRS = {"(": ")", "[": "]", r"\{": r"\}", "{": "}"}
ENDS = {"+", "-", "/", ",", "", *PAIRS.values()}
NAMES = {"ln": "log", "arctan": "atan", "arcsin": "asin", "arccos": "acos", "abs": "fabs"}
NAMES |= {"arsinh": "asinh", "artanh": "atanh", "arcosh": "acosh"}
CONSTANTS = {r"\pi": mpmath.pi, r"\mathrm{e}": mpmath.e}
SIGNS = (r"\frac", r"\sqrt", r"\times", r"\cdot", *PAIRS, *PAIRS.values(), *CONSTANTS)


def value_of(lines, values):
    """`values[k]` is that of the symbol `s_{k}`."""
    text = " ".join(lines).replace(r"\left|", r"\operatorname{abs}(").replace(r"\right|", ")")
    reader = _Reader([*TOKEN.findall(NOISE.sub(" ", text)), ""], values)
    found = reader.sum()
    assert reader.tokens == [""], text
    return found


class _Reader:
    def __init__(self, tokens, values):
        self.tokens, self.values = tokens, values

    def takes(self, *tokens):
        return self.tokens[0] in tokens and self.tokens.pop(0)

    def at_function(self):
        return self.tokens[0].startswith("\\") and self.tokens[0] not in SIGNS

    def sum(self):
        total = -self.term() if self.takes("-") else self.term()
        while sign := self.takes("+", "-"):
            total += self.term() if sign == "+" else -self.term()
        return total

    def term(self):
        product = self.factor()
        while self.tokens[0] not in ENDS:
            if not self.takes(r"\times", r"\cdot"):
                assert not self.tokens[0].isdigit(), "a number follows a factor"
            product *= self.factor()
        if self.takes("/"):
            product /= self.factor()
            assert self.tokens[0] in ENDS - {"/"}, "the divisor has no clear end"
        return product

    def factor(self):
        if self.at_function():
            return self.function()
        base = self.atom()
        return base ** self.atom() if self.takes("^") else base

    def function(self):
        name = re.sub(r"\\operatorname|\W", "", self.tokens.pop(0))
        power = self.atom() if self.takes("^") else 1
        bare = self.tokens[0] not in PAIRS
        argument = self.atom()
        if bare:
            self.takes(r"\times")
            ended = self.tokens[0] in {*ENDS, r"\cdot"} - {"/"}
            assert ended or self.at_function(), "the argument may go on"
        return getattr(mpmath, NAMES.get(name, name))(argument) ** power

    def atom(self):
        token = self.tokens.pop(0)
        if token in PAIRS:
            inside = self.sum()
            assert self.takes(PAIRS[token]), "the brackets do not match"
            return inside
        if token == r"\frac":
            return self.atom() / self.atom()
        if token == r"\sqrt":
            return mpmath.sqrt(self.atom())
        if token.startswith("s_"):
            return self.values[int(token[3:-1])]
        return +CONSTANTS[token] if token in CONSTANTS else mpmath.mpf(int(token))
