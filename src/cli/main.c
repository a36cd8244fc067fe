/* The nearpath command. */
#include "session.h"
#include "watch.h"

int main(int count, char **arguments) {
    watch_start();
    session run;
    nearpath_error error;
    nearpath_status status = session_open(&run, count, arguments, false, &error);
    if (status) {
        session_cut_short(&run, status, &error);
    } else if (run.reader) {
        answer_records(&run);
    }
    return (int)session_close(&run);
}
