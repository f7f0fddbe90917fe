"""Refuse, and remember, every attempt by this process to reach a host other than this machine."""

import ipaddress
import os
import socket
import sys
from urllib.parse import urlsplit

from curl_cffi import Curl, CurlOpt

# Libraries swallow connection errors, so a refusal alone would not fail the test that caused it.
attempts = []


class OutsideHostError(OSError):
    """A test tried to leave this machine."""


def check_host(host):
    host = os.fsdecode(host or "")
    try:
        address = ipaddress.ip_address(host)
        local = address.is_loopback or address.is_unspecified
    except ValueError:
        local = host.lower() in ("", "localhost", socket.gethostname().lower())
    if not local:
        attempts.append(host)
        raise OutsideHostError(f"Tests may not contact {host}.")


def check_socket_event(event, args):
    if event in ("socket.getaddrinfo", "socket.gethostbyname"):
        check_host(args[0])
    # The address of a Unix socket is a path, not a tuple.
    elif event in ("socket.connect", "socket.sendto", "socket.sendmsg") and isinstance(args[1], tuple):
        check_host(args[1][0])


def guard_setopt(setopt):
    """curl opens its own sockets, so it is stopped where it is given a URL."""

    def guarded(curl, option, value):
        if option == CurlOpt.URL:
            url = os.fsdecode(value)
            check_host(urlsplit(url if "//" in url else f"//{url}").hostname)
        return setopt(curl, option, value)

    return guarded


def install():
    # A proxy on loopback would carry requests past the guard.
    os.environ["NO_PROXY"] = os.environ["no_proxy"] = "*"
    sys.addaudithook(check_socket_event)
    Curl.setopt = guard_setopt(Curl.setopt)
