/* Usage: difference JOB JOB. Prints how far the two results are apart. */
#include <stdio.h>

#include "peers/peer.h"

int
main(int count, char **arguments)
{
	peer_open_job(arguments[count - 2]);

	QdMatrix expected = peer_matrix("result");

	peer_open_job(arguments[count - 1]);

	QdMatrix actual = peer_matrix("result");

	printf("%g\n", peer_difference(&expected, &actual));
	return 0;
}
