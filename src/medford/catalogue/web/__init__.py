"""Routes and pages over the service layer. They hold no rule."""
