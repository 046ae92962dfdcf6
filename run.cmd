@echo off
rem Runs a command in the project's own environment, which it installs on first use:
rem   run faultbook run
rem With no command, as on a double click, it opens the local page. ./run does the same elsewhere.
setlocal
if "%~1"=="" goto open

set "UV_VERSION=0.13.15"
set "root=%~dp0."
set "launcher=%~dp0.launcher\uv-%UV_VERSION%"
if exist "%launcher%\ready" goto sync

rem Windows has a python.exe that only points to its shop, so each one is tried.
set "new_enough=import sys; sys.exit(sys.version_info[:2] != max(sys.version_info[:2], (3, 11)))"
set "python=py -3"
%python% -c "%new_enough%" >nul 2>&1
if "%errorlevel%"=="0" goto launcher
set "python=python"
%python% -c "%new_enough%" >nul 2>&1
if "%errorlevel%"=="0" goto launcher
echo faultbook needs Python 3.11 or later. Install it from python.org, and start this again. 1>&2
exit /b 1

:launcher
echo First use: installing uv, which installs the rest 1>&2
%python% -m venv --clear "%launcher%" 1>&2
if not "%errorlevel%"=="0" exit /b 1
"%launcher%\Scripts\python.exe" -m pip install --quiet --disable-pip-version-check "uv==%UV_VERSION%" 1>&2
if not "%errorlevel%"=="0" exit /b 1
echo ready>"%launcher%\ready"

:sync
rem The product needs none of the test tools. Any that are installed already stay.
set "tools=--dev"
if /i "%~1"=="faultbook" set "tools=--no-dev"
if /i "%~1"=="dvc" set "tools=--no-dev"
set "VIRTUAL_ENV="
set "PATH=%launcher%\Scripts;%PATH%"
set "uv=%launcher%\Scripts\uv.exe"
"%uv%" sync --project "%root%" --python "%launcher%\Scripts\python.exe" --locked --inexact %tools% --check >nul 2>&1
if "%errorlevel%"=="0" goto run
echo Installing libraries into .venv 1>&2
"%uv%" sync --project "%root%" --python "%launcher%\Scripts\python.exe" --locked --inexact %tools% --compile-bytecode 1>&2
if not "%errorlevel%"=="0" exit /b 1

:run
"%uv%" run --quiet --no-sync --project "%root%" -- %*
exit /b %errorlevel%

:open
rem pushd gives a network share a drive letter, since cmd.exe cannot stand in one.
pushd "%~dp0"
call "%~f0" faultbook open
set "status=%errorlevel%"
popd
rem After a double click, the window would close before its message could be read.
if not "%status%"=="0" pause
exit /b %status%
