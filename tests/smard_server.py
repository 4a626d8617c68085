"""A stand-in for SMARD on loopback. Its wind is synthetic."""

import json
import threading
from contextlib import suppress
from datetime import datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from zoneinfo import ZoneInfo

QUARTER_MS = 900_000
MWH = {123: 100.0, 3791: 20.0, 4067: 110.0, 1225: 15.0}


def ms(local):
    return int(local.replace(tzinfo=ZoneInfo("Europe/Berlin")).timestamp()) * 1000


class Smard(ThreadingHTTPServer):
    """`faults` maps a part of a path to what its next requests get: a status, a body, "cut", "stall" or "drip".

    A status comes with `retry_after`, if that is set.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.requests, self.faults, self.values = [], {}, {}
        self.retry_after = None
        self.closing = threading.Event()
        self.publish(datetime(2019, 2, 18), weeks=11)

    def publish(self, monday, weeks):
        self.weeks = dict(pairwise(ms(monday + timedelta(weeks=week)) for week in range(weeks + 1)))

    def body(self, path):
        _, number, region, name = path.removesuffix(".json").split("/")
        if int(number) in (3791, 1225) and region not in ("TenneT", "50Hertz"):
            return None
        if name == "index_quarterhour":
            return json.dumps({"timestamps": list(self.weeks)}).encode()
        first = int(name.removeprefix(f"{number}_{region}_quarterhour_"))
        stamps = range(first, self.weeks[first], QUARTER_MS)
        series = [[stamp, self.values.get((int(number), stamp), MWH[int(number)])] for stamp in stamps]
        return json.dumps({"meta_data": {"version": 1}, "series": series}).encode()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.requests.append(self.path)
        fault = next((queue.pop(0) for part, queue in server.faults.items() if part in self.path and queue), None)
        body = fault if isinstance(fault, bytes) else server.body(self.path)
        if isinstance(fault, int) or body is None:
            self.send_response(fault or 404)
            if server.retry_after:
                self.send_header("Retry-After", server.retry_after)
            self.end_headers()
            return
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        with suppress(ConnectionError):
            self.wfile.write(body[:20] if isinstance(fault, str) else body)
            if fault == "stall":
                server.closing.wait()
            while fault == "drip" and not server.closing.wait(0.01):
                self.wfile.write(b" ")

    def log_message(self, *arguments):
        pass
