1, 2,
3 // and no line break