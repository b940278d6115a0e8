"""What the analyses return, in a form that any view can show. It holds no physics."""
