/*
 * The shortest paths between all pairs of n vertices, by letting one more vertex be passed
 * through in each round. W holds the lengths of the edges.
 * Requires: no cycle has a negative length.
 *
 * Problem: shortest paths
 * Method: Floyd-Warshall
 */

void
floyd_warshall(int n, const double W[n][n], double D[n][n])
{
	for (int i = 0; i < n; i++)
		for (int j = 0; j < n; j++)
			D[i][j] = i == j ? 0 : W[i][j];
	for (int k = 0; k < n; k++)
		for (int i = 0; i < n; i++)
			for (int j = 0; j < n; j++)
				if (i != k && j != k && i != j && D[i][k] + D[k][j] < D[i][j])
					D[i][j] = D[i][k] + D[k][j];
}
