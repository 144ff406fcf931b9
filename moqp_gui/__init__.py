"""The window of MOQP Explorer. Nothing here is a public interface."""
