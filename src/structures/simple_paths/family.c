#include "structures/structures.h"

const np_family np_simple_paths_family = {0};
