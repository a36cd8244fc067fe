/* Binary floats as decimals. nearpath.h declares the call for a double. */
#ifndef NP_NUMBER_SHORTEST_H
#define NP_NUMBER_SHORTEST_H

#include <nearpath.h>

/* The shortest decimal that rounds to the float, which is not the one for its value as a double. */
nearpath_status np_number_from_float(float value, nearpath_number *number, nearpath_error *error);

#endif
