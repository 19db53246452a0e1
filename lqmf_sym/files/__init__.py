"""Reading models; writing results and plots."""
