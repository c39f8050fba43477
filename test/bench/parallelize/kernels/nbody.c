/* The pull of all bodies on each, softened so that a body does not pull itself. */
#include <math.h>

struct body
{
	double x, y, z, mass;
};

void
nbody(int n, const struct body *bodies, double pull[][3])
{
	for (int i = 0; i < n; i++)
	{
		double ax = 0, ay = 0, az = 0;

		for (int j = 0; j < n; j++)
		{
			double dx = bodies[j].x - bodies[i].x;
			double dy = bodies[j].y - bodies[i].y;
			double dz = bodies[j].z - bodies[i].z;
			double square = dx * dx + dy * dy + dz * dz + 1e-3;
			double strength = bodies[j].mass / (square * sqrt(square));

			ax += strength * dx;
			ay += strength * dy;
			az += strength * dz;
		}
		pull[i][0] = ax;
		pull[i][1] = ay;
		pull[i][2] = az;
	}
}
