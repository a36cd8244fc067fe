#include "structures/structures.h"

const np_family np_matchings_family = {0};
