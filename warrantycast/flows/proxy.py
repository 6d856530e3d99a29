"""Keeps calls to this machine away from a company's proxy, which could not pass them back."""

import os
import re
import sys
import urllib.request
from contextlib import suppress

LOOPBACK = ("127.0.0.1", "localhost", "::1")


def bypass_proxy_for_loopback() -> None:
    """Every other address still goes the way it went."""
    proxies = urllib.request.getproxies()
    exempt = [host.strip() for host in proxies.pop("no", "").split(",") if host.strip()]
    if "*" in exempt or not (exempt or proxies):
        return
    # Prefect's client crashes on an IPv6 address in brackets, and on a range of them.
    exempt = [re.sub(r"^\[(.*)\].*", r"\1", host) for host in exempt if not re.search(":.*:.*/", host)]
    if not urllib.request.getproxies_environment():
        # The proxy is the system's, which Python consults only while no variable speaks of proxies.
        os.environ.update({f"{scheme}_proxy": url for scheme, url in proxies.items()})
        exempt += _exempt_in_windows()
    os.environ["no_proxy"] = os.environ["NO_PROXY"] = ",".join(dict.fromkeys([*exempt, *LOOPBACK]))


def as_no_proxy(exceptions: str) -> list[str]:
    """The hosts and domains in Windows' list, such as "*.acme.com;10.*;<local>". NO_PROXY has no patterns."""
    hosts = (host.strip().removeprefix("*") for host in exceptions.split(";"))
    return [host for host in hosts if host and not set(host) & set("*<[/")]


def _exempt_in_windows() -> list[str]:
    if sys.platform == "win32":
        import winreg

        path = r"Software\Microsoft\Windows\CurrentVersion\Internet Settings"
        with suppress(OSError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, path) as key:
            return as_no_proxy(winreg.QueryValueEx(key, "ProxyOverride")[0])
    return []
