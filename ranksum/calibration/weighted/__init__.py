"""The weighted rank sum: rarity, with its weights moved as far as the failures justify."""
