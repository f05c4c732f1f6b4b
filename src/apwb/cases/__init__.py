"""Problems as users state them, and their sampling on a mesh."""
