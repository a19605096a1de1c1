"""The cheapest network, loops allowed, before and after any one cut. See docs/mesh.md."""
