Option Explicit

' The ribbon's buttons. Python does the work and returns the file to open.

Private Const FILE_TYPES As String = "Excel workbook (*.xlsx), *.xlsx"

Private Sub OpenResult(ByVal arguments As Variant)
    On Error GoTo failed
    Workbooks.Open Ask("command", arguments)
    Exit Sub
failed:
    MsgBox Err.Description, vbExclamation, "xlcreep"
End Sub

Public Sub OnNew(ByVal button As IRibbonControl)
    Dim target As Variant
    target = Application.GetSaveAsFilename(button.Tag & ".xlsx", FILE_TYPES)
    If VarType(target) = vbString Then OpenResult Array("new", button.Tag, target)
End Sub

' The report is made from a copy, so that unsaved changes count and OneDrive paths do not matter.
Public Sub OnReport(ByVal button As IRibbonControl)
    Dim target As Variant
    Dim snapshot As String
    If ActiveWorkbook Is Nothing Then Exit Sub
    target = Application.GetSaveAsFilename("report", FILE_TYPES & ", PDF (*.pdf), *.pdf")
    If VarType(target) <> vbString Then Exit Sub
    On Error GoTo failed
    snapshot = Ask("command", Array("scratch")) & "\" & ActiveWorkbook.Name
    ActiveWorkbook.SaveCopyAs snapshot
    If LCase(Right(target, 4)) = ".pdf" Then
        ActiveWorkbook.FollowHyperlink Ask("command", Array("report", snapshot, target))
    Else
        OpenResult Array("report", snapshot, target)
    End If
    Exit Sub
failed:
    MsgBox Err.Description, vbExclamation, "xlcreep"
End Sub

Public Sub OnRelink(ByVal button As IRibbonControl)
    If ActiveWorkbook Is Nothing Then Exit Sub
    On Error GoTo failed
    MsgBox Relink(ActiveWorkbook) & " formulas needed relinking.", vbInformation, "xlcreep"
    Exit Sub
failed:
    MsgBox Err.Description, vbExclamation, "xlcreep"
End Sub

Public Sub OnWhy(ByVal button As IRibbonControl)
    Dim message As String
    If ActiveCell Is Nothing Then Exit Sub
    message = MessageFor(ActiveCell)
    If message = "" Then message = "Select a cell that shows an error."
    MsgBox message, vbInformation, "xlcreep"
End Sub

Public Sub OnHelp(ByVal button As IRibbonControl)
    OpenResult Array("help")
End Sub
