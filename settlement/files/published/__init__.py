"""ISO New England's and the EIA's files as they are published, turned into the product's own tables."""
