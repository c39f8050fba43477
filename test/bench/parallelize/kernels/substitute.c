/* Forward substitution for n right-hand sides, one column of b at a time. */
void
substitute(int n, double l[n][n], double b[n][n])
{
	for (int side = 0; side < n; side++)
		for (int i = 0; i < n; i++)
		{
			for (int k = 0; k < i; k++)
				b[i][side] -= l[i][k] * b[k][side];
			b[i][side] /= l[i][i];
		}
}
