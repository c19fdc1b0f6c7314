"""What is particular to InSight on Mars and to Apollo on the Moon."""

from __future__ import annotations


def signal_name(channel_id: str) -> str | None:
    """What a channel of either mission records; None for any other channel."""
    if channel_id.startswith(("XB.", "7J.", "7I.")):
        from seedkit.missions.insight.channels import find_channel

        found = find_channel(channel_id)
        return found.signal if found else None
    return None
