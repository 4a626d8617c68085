"""Which currency a price is in, as far as its spelling tells."""

_DOLLARS = {"USD", "AUD", "CAD", "NZD"}
_SPELLINGS = {
    "EUR": "€ euro euros eurct eurcent eurcents eurocent eurocents",
    "GBP": "£ p pence gbx",
    "USD": "us$",
    "CHF": "rp rappen",
    "PLN": "zł",
    "CZK": "kč",
    "kr": "kr kr. øre öre ore oere",
    "cents": "c ct cts cent cents snt",
}
_AMBIGUOUS = {"$": _DOLLARS, "kr": {"DKK", "SEK", "NOK", "ISK"}, "cents": {"EUR", *_DOLLARS}}


def currency_of(money: str) -> str:
    """A code such as EUR; or $, kr or cents, which several currencies share."""
    return next((name for name, spellings in _SPELLINGS.items() if money.lower() in spellings.split()), money.upper())


def may_be_same(one: str, other: str) -> bool:
    first, second = (_AMBIGUOUS.get(name, {name}) for name in map(currency_of, (one, other)))
    return bool(first & second)
