"""The ground that the other packages stand on. It holds no physics, and is not for users' programs."""
