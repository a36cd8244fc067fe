/* A family that answers from diagrams alone, whatever the structure's own family would choose. */
#ifndef TESTS_DIAGRAM_FAMILY_H
#define TESTS_DIAGRAM_FAMILY_H

#include <nearpath.h>

/* As nearpath_query_of. Matchings keep their own family, which has no other way. */
void query_by_diagram(nearpath_query *query, nearpath_structure structure);

#endif
