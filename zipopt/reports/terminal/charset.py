"""Fits text to a stream's encoding, so that a legacy console shows neither errors nor garbage."""

import unicodedata

# Each word is a character and then its stand-in.
_LETTERS = (
    "аa бb вv гg дd еe ёe жzh зz иi йy кk лl мm нn оo пp рr сs тt уu фf хkh цts чch шsh щshch "
    "ъ' ыy ь' эe юyu яya"
)
_SIGNS = "≥>= ≤<= ≈~ ≠!= ±+/- →-> ×x ·* ∞inf ₽RUB °deg ⁶^6 ⁹^9 Δd Σsum_"
_STAND_INS = {
    **{word[0]: word[1:] for word in (*_LETTERS.split(), *_SIGNS.split())},
    **{word[0].upper(): word[1:].capitalize() for word in _LETTERS.split()},
    **dict.fromkeys("«»“”„", '"'),
    **dict.fromkeys("‘’", "'"),
    **dict.fromkeys("—–−⁻─•", "-"),
}


class Charset(dict[int, str]):
    """A `str.translate` table that fills itself. It also blanks control characters."""

    def __init__(self, encoding: str | None) -> None:
        self._encoding = encoding or "utf-8"

    def has(self, text: str) -> bool:
        try:
            text.encode(self._encoding)
        except UnicodeError:
            return False
        return True

    def fit(self, text: str) -> str:
        return text.translate(self)

    def __missing__(self, code: int) -> str:
        self[code] = self._stand_in(chr(code))
        return self[code]

    def _stand_in(self, character: str) -> str:
        category = unicodedata.category(character)
        if category in ("Cc", "Cf", "Zl", "Zp"):
            return "" if category == "Cf" else " "
        if self.has(character):
            return character
        if character in _STAND_INS:
            return _STAND_INS[character]
        if (name := unicodedata.name(character, "")).startswith("GREEK"):
            letter = name.split()[-1].replace("LAMDA", "LAMBDA")
            return letter.capitalize() if character.isupper() else letter.lower()
        if (bare := unicodedata.normalize("NFKD", character)) != character:
            return self.fit("".join(part for part in bare if not unicodedata.combining(part)))
        return "?"
