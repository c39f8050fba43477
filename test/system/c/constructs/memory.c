/* Lists, trees, realloc, tables of rows, and memory that is returned. */
#include <stdlib.h>
#include <string.h>

typedef struct node
{
	double value;
	struct node *next;
} node;

struct tree
{
	struct tree *left, *right;
	double weight;
};

double
list_reversed(int n, const double *x)
{
	node *head = NULL, *reversed = NULL;
	double sum = 0;

	for (int i = 0; i < n; i++)
	{
		node *fresh = malloc(sizeof(node));
		*fresh = (node){x[i], head};
		head = fresh;
	}
	while (head)
	{
		node *next = head->next;
		head->next = reversed;
		reversed = head;
		head = next;
	}
	for (node *next; reversed != NULL; reversed = next)
	{
		sum = sum / 2 + reversed->value;
		next = reversed->next;
		free(reversed);
	}
	return sum;
}

double
list_given(node *head)
{
	double sum = 0;
	for (; head; head = head->next)
		head->value = sum += head->value;
	return sum;
}

void
list_in_order(int n, double *x)
{
	node pool[n], *head = NULL;

	for (int i = 0; i < n; i++)
	{
		node **link = &head;

		while (*link && (*link)->value < x[i])
			link = &(*link)->next;
		pool[i] = (node){x[i], *link};
		*link = &pool[i];
	}
	for (int i = 0; i < n; i++, head = head->next)
		x[i] = head->value;
}

static struct tree *
grow(const double *x, int count)
{
	if (count == 0)
		return NULL;

	struct tree *root = calloc(1, sizeof *root);

	root->weight = x[count / 2];
	root->left = grow(x, count / 2);
	root->right = grow(x + count / 2 + 1, count - count / 2 - 1);
	return root;
}

static double
fell(struct tree *root)
{
	double weight = root ? fell(root->left) - 2 * fell(root->right) + root->weight : 0;

	free(root);
	return weight;
}

double
tree(int n, const double *x)
{
	return fell(grow(x, n));
}

double
growing(int n, const double *x)
{
	double *items = NULL;
	size_t capacity = 0;

	for (size_t count = 0; count < (size_t) n; count++)
	{
		if (count == capacity)
			items = realloc(items, (capacity = 2 * capacity + 1) * sizeof *items);
		items[count] = count ? items[count - 1] * x[count] : x[0];
	}
	items = realloc(items, (n - 1) * sizeof *items);

	double sum = items[0] + items[n - 2];

	free(items);
	return sum;
}

/* How much is allocated depends on the data. */
double
filtered(int n, const double *x)
{
	double *kept = NULL, sum = 0;
	int count = 0;

	for (int i = 0; i < n; i++)
		if (x[i] > 0)
		{
			kept = realloc(kept, ++count * sizeof *kept);
			kept[count - 1] = x[i];
		}
	while (count-- > 0)
		sum = 2 * sum + kept[count];
	free(kept);
	return sum;
}

void
neighbours(int n, int **adjacent, const double *x, double *y)
{
	for (int i = 0; i < n; i++)
		y[i] = x[adjacent[i][0]] - x[adjacent[i][1]];
}

void
integer_rows(int n, int **rows)
{
	for (int i = 1; i < n; i++)
		for (int j = 0; j < 2; j++)
			rows[i][j] += rows[i - 1][1 - j];
}

double
pascal(int n, double a)
{
	int **row = malloc(n * sizeof(int *));
	double sum = 0;

	for (int i = 0; i < n; i++)
	{
		row[i] = calloc(i + 2, sizeof(int));
		row[i][0] = 1;
		for (int j = 1; j <= i; j++)
			row[i][j] = row[i - 1][j - 1] + row[i - 1][j];
	}
	for (int j = 0; j < n; j++)
		sum = sum * a + row[n - 1][j];
	for (int i = 0; i < n; i++)
		free(row[i]);
	free(row);
	return sum;
}

double *
returned(int n, const double *x)
{
	double *squares = malloc(n * sizeof *squares);
	for (int i = 0; i < n; i++)
		squares[i] = x[i] * x[i];
	return squares;
}

#ifdef ORACLE
#include "trial.h"

int
main(void)
{
	node list[3] = {{0, list + 1}, {0, list + 2}};
	int table[3][2], *rows[] = {table[0], table[1], table[2]};
	double copy[3], *fresh;

	RESULT(list_reversed, SIZE(5), 5, x);
	WATCH(list[0].value, "head.value");
	WATCH(list[1].value, "head.next.value");
	WATCH(list[2].value, "head.next.next.value");
	RESULT(list_given, "{'head': {'next': {'next': {'next': null}}}}", list);
	CALL(list_in_order, SIZE(4), 4, x);
	RESULT(tree, SIZE(6), 6, x);
	RESULT(growing, SIZE(6), 6, x);
	RESULT(filtered, SIZE(4), 4, x);
	CALL(neighbours, "{'n': 2, 'adjacent': [[1, 2], [3, 0]]}", 2,
		 (int *[]){(int[]){1, 2}, (int[]){3, 0}}, x, y);
	WATCH_EACH(3, table[i][0], "rows(%d,1)");
	WATCH_EACH(3, table[i][1], "rows(%d,2)");
	CALL(integer_rows, SIZE(3), 3, rows);
	RESULT(pascal, SIZE(5), 5, a);
	WATCH_EACH(3, copy[i], "result(%d)");
	TRIAL(returned, SIZE(3), memcpy(copy, fresh = returned(3, x), sizeof copy), free(fresh));
}
#endif
