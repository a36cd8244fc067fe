#include "structures/structures.h"

const np_family np_trees_family = {0};
