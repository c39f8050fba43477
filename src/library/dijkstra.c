/*
 * The shortest paths between all pairs of n vertices, by Dijkstra's algorithm from each. W holds
 * the lengths of the edges. The nearest vertex depends on the data and so cannot be an index:
 * its row is picked by comparisons.
 * Requires: no edge has a negative length.
 *
 * Problem: shortest paths
 * Method: Dijkstra
 */
#include <math.h>

static void
from_source(int n, const double W[n][n], int source, double distance[n])
{
	double penalty[n]; /* infinite for a vertex that is settled */

	for (int v = 0; v < n; v++)
	{
		distance[v] = v == source ? 0 : W[source][v];
		penalty[v] = 0;
	}
	for (int round = 2; round < n; round++)
	{
		double least = INFINITY;
		double nearest = source;

		for (int v = 0; v < n; v++)
			if (v != source && distance[v] + penalty[v] < least)
			{
				least = distance[v] + penalty[v];
				nearest = v;
			}
		for (int v = 0; v < n; v++)
		{
			double edge = INFINITY;

			if (v == source)
				continue;
			for (int u = 0; u < n; u++)
				if (u != source && u != v && nearest == u)
					edge = W[u][v];
			if (nearest == v)
				penalty[v] = INFINITY;
			distance[v] = fmin(distance[v], least + edge);
		}
	}
}

void
dijkstra(int n, const double W[n][n], double D[n][n])
{
	for (int source = 0; source < n; source++)
		from_source(n, W, source, D[source]);
}
