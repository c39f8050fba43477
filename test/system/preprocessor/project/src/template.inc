#define JOIN(a, b) a##b
#define NAME(type) JOIN(twice_, type)
static TYPE NAME(TYPE)(TYPE x) { return 2 * x; }
