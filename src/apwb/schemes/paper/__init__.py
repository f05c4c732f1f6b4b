"""The paper's four schemes, compiled. They differ only in their face flux."""
