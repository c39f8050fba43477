#ifndef LOCAL_H
#define LOCAL_H
#ifdef NEVER
#include "absent.h"
#define LOCAL 0
#else
#define LOCAL 1
#endif
#endif
