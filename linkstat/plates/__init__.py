"""Results become scenes: layouts, force plans and charts."""
