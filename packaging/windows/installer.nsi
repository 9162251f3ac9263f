; Installs for the current user, so that it needs no administrator.
Target ${TARGET}
ManifestDPIAware true
SetCompressor /SOLID lzma
RequestExecutionLevel user

!define FILES "..\..\dist\signalbox-${VERSION}-windows"
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Signalbox"
!define FILE_TYPE "Software\Classes\Signalbox.Project"

Name "Signalbox"
BrandingText "Signalbox ${VERSION}"
OutFile "${FILES}-setup.exe"
InstallDir "$LOCALAPPDATA\Programs\Signalbox"
; A later version goes where the earlier one is.
InstallDirRegKey HKCU "${UNINSTALL_KEY}" "UninstallString"
VIProductVersion "${VERSION}.0"
VIAddVersionKey "ProductName" "Signalbox"
VIAddVersionKey "FileDescription" "Signalbox installer"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "LegalCopyright" "The Signalbox maintainers, MIT licence"

!include LogicLib.nsh
!include MUI2.nsh
!define MUI_ICON "..\..\icons\signalbox.ico"
!define MUI_UNICON "..\..\icons\signalbox.ico"
!define MUI_WELCOMEFINISHPAGE_BITMAP "..\..\icons\installer.bmp"
!define MUI_FINISHPAGE_RUN "$INSTDIR\signalbox.exe"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro FileTypesChanged
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

; A running program can be neither replaced nor removed. Signalbox is not ended here, since it may have unsaved work
; or be driving a device. With /S nothing is changed, and the exit status is 2.
!macro RequireClosed PROGRAM ADVICE
    ${DoWhile} ${FileExists} "$INSTDIR\${PROGRAM}"
        ClearErrors
        FileOpen $0 "$INSTDIR\${PROGRAM}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
            "$INSTDIR\${PROGRAM} is running, or cannot be changed.$\n$\n${ADVICE}, then choose Retry." /SD IDCANCEL IDRETRY`
            Abort "Nothing was changed."
        ${EndIf}
    ${Loop}
!macroend

!macro RequireBothClosed
    !insertmacro RequireClosed signalbox.exe "Quit Signalbox from its File menu or its icon in the tray"
    !insertmacro RequireClosed signalctl.exe "Stop signalctl with Ctrl-C"
!macroend

Section
    !insertmacro RequireBothClosed
    SetOutPath "$INSTDIR"
    File "${FILES}\*.exe" "${FILES}\*.txt"
    SetOutPath "$INSTDIR\Signalbox manual"
    File /r "${FILES}\README.md" "${FILES}\docs"
    SetOutPath "$INSTDIR"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    CreateShortcut "$SMPROGRAMS\Signalbox.lnk" "$INSTDIR\signalbox.exe"

    WriteRegStr HKCU "Software\Classes\.signalbox" "" "Signalbox.Project"
    WriteRegStr HKCU "${FILE_TYPE}" "" "Signalbox project"
    WriteRegStr HKCU "${FILE_TYPE}\DefaultIcon" "" "$INSTDIR\signalbox.exe,0"
    WriteRegStr HKCU "${FILE_TYPE}\shell\open\command" "" '"$INSTDIR\signalbox.exe" "%1"'
    !insertmacro FileTypesChanged

    WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayName" "Signalbox"
    WriteRegStr HKCU "${UNINSTALL_KEY}" "Publisher" "The Signalbox maintainers"
    WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
    WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayIcon" "$INSTDIR\signalbox.exe"
    WriteRegStr HKCU "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${UNINSTALL_KEY}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoModify" 1
    WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoRepair" 1
SectionEnd

; Removes only what was installed: the folder may hold the user's projects.
Section Uninstall
    !insertmacro RequireBothClosed
    Delete "$INSTDIR\signalbox.exe"
    Delete "$INSTDIR\signalctl.exe"
    Delete "$INSTDIR\LICENSE.txt"
    Delete "$INSTDIR\THIRD-PARTY-NOTICES.txt"
    Delete "$INSTDIR\uninstall.exe"
    RMDir /r "$INSTDIR\Signalbox manual"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\Signalbox.lnk"
    DeleteRegKey HKCU "Software\Classes\.signalbox"
    DeleteRegKey HKCU "${FILE_TYPE}"
    DeleteRegKey HKCU "${UNINSTALL_KEY}"
    ; Left by "Start when I log in".
    DeleteRegValue HKCU "Software\Microsoft\Windows\CurrentVersion\Run" "Signalbox"
    DeleteRegValue HKCU "Software\Microsoft\Windows\CurrentVersion\Explorer\StartupApproved\Run" "Signalbox"
    !insertmacro FileTypesChanged
SectionEnd
