/* A row of masses, each joined to the next by a spring. */
#define STIFFNESS 4.0

typedef struct Mass
{
	double x; /* from its place of rest */
	double v;
} Mass;
