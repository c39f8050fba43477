#define LOWER 50000
