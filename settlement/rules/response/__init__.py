"""The Load Response Program (Appendix E), and its baselines (III.8.2 to III.8.4)."""
