#define COMPUTED 20
