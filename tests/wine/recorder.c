/* An installer that writes its arguments to arguments.txt in the SDK's folder, in UTF-16 and one to a line. */
#include <stdio.h>
#include <stdlib.h>

int wmain(int count, wchar_t **arguments)
{
    wchar_t path[4096];
    _snwprintf(path, 4096, L"%ls\\arguments.txt", _wgetenv(L"TURNKEY_INSTALL_DIR"));
    FILE *file = _wfopen(path, L"wb");
    if (!file)
        return 1;
    for (int index = 1; index < count; index++)
        fwprintf(file, L"%ls\n", arguments[index]);
    return fclose(file);
}
