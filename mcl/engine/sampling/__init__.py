"""Private. From Sobol' points to draws of the uncertain inputs."""
