from types import SimpleNamespace

from streamlit.web.server.server_util import is_url_from_allowed_origins

from planner.ui.widgets import streamlit_internals
from planner.ui.widgets.streamlit_internals import RECONNECT_GRACE_S


def test_a_visitor_is_present_through_a_short_loss_of_connection(monkeypatch):
    world = SimpleNamespace(connected=True, now=1000.0)
    server = SimpleNamespace(is_active_session=lambda _: world.connected)
    runtime = SimpleNamespace(exists=lambda: True, get_instance=lambda: server)
    monkeypatch.setattr(streamlit_internals, "runtime", runtime)
    monkeypatch.setattr(streamlit_internals, "time", SimpleNamespace(monotonic=lambda: world.now))
    is_present = streamlit_internals.presence()

    def after(seconds, connected):
        world.now += seconds
        world.connected = connected
        return is_present()

    assert after(1, connected=False)
    assert after(RECONNECT_GRACE_S - 1, connected=False)
    assert after(1, connected=True)
    assert after(1, connected=False)  # The grace starts again.
    assert not after(RECONNECT_GRACE_S + 1, connected=False)


def test_a_strange_origin_is_refused_without_opening_a_socket(monkeypatch):
    attempts = []

    def refuse(*arguments, **options):
        attempts.append(arguments)
        raise OSError

    monkeypatch.setattr("socket.socket", refuse)
    monkeypatch.setattr("socket.getaddrinfo", refuse)
    assert not is_url_from_allowed_origins("http://landfall.example")
    assert attempts == []
