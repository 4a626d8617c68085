"""One request to SMARD, bounded in time, size and attempts."""

import os
import time
from contextlib import suppress
from email.utils import mktime_tz, parsedate_tz
from http import HTTPStatus
from http.client import HTTPException
from typing import TypeVar
from urllib.error import HTTPError, URLError
from urllib.request import Request, urlopen

from pydantic import BaseModel, ValidationError

from scenarios.base.errors import RecordError

DEFAULT_URL = "https://www.smard.de/app/chart_data"
SILENCE_SECONDS = 20.0
REPLY_SECONDS = 60.0
PAUSES_SECONDS = (1.0, 2.0, 4.0)
LONGEST_PAUSE_SECONDS = 120.0
MAX_REPLY_BYTES = 2_000_000  # a week takes about 20 kB

_RETRIED_STATUSES = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)

Reply = TypeVar("Reply", bound=BaseModel)


class DownloadError(OSError):
    """The server could not be reached, or did not answer as it should."""

    def __init__(self, url: str, problem: str) -> None:
        super().__init__(
            f"{url}: {problem}. What has arrived is kept, so the same command carries on from there; "
            "or export the data from smard.de and give those files instead"
        )


def base_url() -> str:
    url = os.environ.get("MORROW_SMARD_URL") or DEFAULT_URL
    if not url.startswith(("http://", "https://")):
        raise RecordError(f'MORROW_SMARD_URL is "{url}"; begin it with https:// or http://, or unset it')
    return url.rstrip("/")


def request(url: str, shape: type[Reply], insist: bool = True) -> Reply | None:
    """The checked reply, or None where the server says that there is no such file.

    Without `insist`, a server that cannot be reached is tried only once.
    """
    asked_seconds = 0.0
    for pause in (0.0, *PAUSES_SECONDS):
        time.sleep(max(pause, asked_seconds))
        asked_seconds = 0.0
        try:
            return shape.model_validate_json(_body(url))
        except DownloadError:
            raise
        except HTTPError as error:
            error.close()
            if error.code == HTTPStatus.NOT_FOUND:
                return None
            problem = f"the server answered with status {error.code}"
            if error.code < HTTPStatus.INTERNAL_SERVER_ERROR and error.code not in _RETRIED_STATUSES:
                raise DownloadError(url, problem) from None
            asked_seconds = _seconds_to_wait(error.headers.get("Retry-After", ""))
            if asked_seconds > LONGEST_PAUSE_SECONDS:
                raise DownloadError(url, f"{problem}, and asks to wait {asked_seconds / 60:.0f} minutes") from None
        except ValidationError:
            problem = "the reply was cut short, or is not SMARD's data"
        except (OSError, HTTPException, ValueError) as error:
            problem = f"no whole reply ({error.reason if isinstance(error, URLError) else error})"
            if not insist:
                raise DownloadError(url, problem) from None
    raise DownloadError(url, f"{problem}, after {len(PAUSES_SECONDS) + 1} attempts")


def _seconds_to_wait(retry_after: str) -> float:
    """The header holds seconds or a date. Anything else asks for nothing."""
    if retry_after.strip().isdecimal():
        return float(retry_after)
    with suppress(ValueError, OverflowError):
        if date := parsedate_tz(retry_after):
            return mktime_tz(date) - time.time()
    return 0.0


def _body(url: str) -> bytearray:
    deadline = time.monotonic() + REPLY_SECONDS
    body = bytearray()
    with urlopen(Request(url, headers={"User-Agent": "morrow"}), timeout=SILENCE_SECONDS) as reply:
        while part := reply.read1(65_536):
            body += part
            if len(body) > MAX_REPLY_BYTES:
                raise DownloadError(url, f"the reply is over {MAX_REPLY_BYTES / 1e6:g} MB, which no week of data is")
            if time.monotonic() > deadline:
                raise TimeoutError("timed out")
    return body
