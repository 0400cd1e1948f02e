"""The manual's hourly plant in plain Python, in MW and tonnes, written from its rules and not from the kernel."""

from collections import Counter

NEARLY = 1 - 1e-9


def reference(
    supply,
    prices,
    step=1,
    *,
    capacity,
    electricity,
    min_load=0,
    connection=0,
    max_price=float("inf"),
    firm_load=0,
    store=0,
    reserve=0,
    reactor,
    hydrogen=1,
    reactor_min_load=0,
    availability=1,
):
    """The yearly figures by name, with the product under "". `supply` is in MW."""
    full_feed, kept = reactor * hydrogen * step, reserve * store
    low_feed, level, running = reactor_min_load * full_feed * NEARLY, 0, False
    for _ in ("lead-in", "counted"):
        sums, first, peak = Counter(), level, level
        for own, price in zip(supply, prices, strict=True):
            power = min(own, capacity)
            target = capacity if price <= max_price + 1e-9 * abs(max_price) else firm_load * capacity
            if power < target:
                power = min(target, power + connection)
            if power < min_load * capacity * NEARLY:
                power = 0
            at_hand, feed = level + power * step / electricity, 0
            if at_hand >= low_feed and (running or at_hand >= kept):
                feed = sorted([low_feed, at_hand - kept, full_feed])[1]
            if at_hand - feed > store:
                power = (store - level + feed) * electricity / step
            made = power * step / electricity
            level = min(at_hand - feed, store)
            assert level >= 0
            bought = max(power - own, 0) * step
            sums.update(
                {"": feed / hydrogen},
                hydrogen=made,
                electricity=power * step,
                bought=bought,
                grid_cost=bought * price,
                operating_hours=step * (power / (min_load * capacity) if power < min_load * capacity else power > 0),
                reactor_hours=step * (feed > 0),
                reactor_starts=feed > 0 and not running,
                stored=max(made - feed, 0),
                own_used=min(own, power) * step,
            )
            running, peak = feed > 0, max(peak, level)
    sums["store_change"], years = level - first, len(supply) * step / 8760
    found = {name: total * availability / years for name, total in sums.items()}
    supplied = sum(supply) * step / years
    found |= {"supplied": supplied, "curtailed": supplied - found.pop("own_used"), "store_peak": peak}
    return found | {"full_load_hours": found["electricity"] / capacity}
