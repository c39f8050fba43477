sum += weights[i] * x[i]
