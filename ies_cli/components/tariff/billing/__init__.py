"""What a tariff bills by the month: fixed amounts, net metering, tiers, peaks and minimums."""
