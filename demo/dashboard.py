"""The dashboard that the demo opens on."""

from .client import Client

PATH = "antwatt-demo"
CARD = {"type": "custom:antwatt-card"}
VIEW = {"type": "sections", "max_columns": 2, "sections": [{"type": "grid", "column_span": 2, "cards": [CARD]}]}


async def has_dashboard(client: Client) -> bool:
    """Tell whether an earlier start made the dashboard, which is its last step."""
    return any(each["url_path"] == PATH for each in await client.command("lovelace/dashboards/list"))


async def add_dashboard(client: Client) -> None:
    """Make the dashboard, as the default."""
    await client.command("lovelace/dashboards/create", url_path=PATH, title="Antwatt", icon="mdi:calendar-clock")
    await client.command("lovelace/config/save", url_path=PATH, config={"views": [{"title": "Antwatt", **VIEW}]})
    await client.command("frontend/set_system_data", key="core", value={"default_panel": PATH})
