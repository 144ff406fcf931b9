"""Plans and fronts as files to hand on."""
