Option Explicit
Option Private Module

' What Calls needs to know of Excel: its cells, its function wizard, and which cell is calling.

Private Declare PtrSafe Function FindWindowExA Lib "user32" (ByVal parent As LongPtr, _
    ByVal after As LongPtr, ByVal className As String, ByVal title As String) As LongPtr

' For each failed formula: its sheet, first and last row, first and last column, and message.
Private failures As Collection

' Excel itself keeps what is typed during a formula until that has answered.
Public Sub HoldKeys()
End Sub

Public Function LeftOut(Optional absent As Variant) As Variant
    LeftOut = absent
End Function

Public Function ValuesIn(ByVal source As Range) As Variant
    ValuesIn = source.Value
End Function

' Excel calls a formula before the cells that it uses are calculated, and again afterwards.
' Such a cell has a formula and an Empty value, which a calculated formula never has.
Public Function IsUncalculated(ByVal source As Range) As Boolean
    Dim values As Variant
    Dim formulas As Variant
    Dim i As Long
    Dim j As Long
    If Not IsNull(source.HasFormula) Then ' Null means that only some cells have one
        If Not source.HasFormula Then Exit Function
    End If
    values = source.Value2
    If Not IsArray(values) Then
        IsUncalculated = IsEmpty(values)
        Exit Function
    End If
    formulas = source.Formula
    For i = 1 To UBound(values, 1)
        For j = 1 To UBound(values, 2)
            If IsEmpty(values(i, j)) And Len(formulas(i, j)) > 0 Then
                IsUncalculated = True
                Exit Function
            End If
        Next j
    Next i
End Function

' A sum of such cells arrives as Empty. A macro that calls a formula may mean Empty as a blank.
Public Function IsUncalculatedValue(Optional argument As Variant) As Boolean
    If IsEmpty(argument) Then IsUncalculatedValue = (TypeName(Application.Caller) = "Range")
End Function

' The wizard disables the toolbar. So does opening a workbook, so its window is looked for too.
Public Function InWizard() As Boolean
    On Error GoTo unknown
    If Not Application.CommandBars("Standard").Controls(1).Enabled Then InWizard = WizardIsOpen()
unknown:
End Function

' Of Excel's dialogs, the wizard is the one with both formula boxes and a scroll bar.
Private Function WizardIsOpen() As Boolean
    Dim dialog As LongPtr
    Do
        dialog = FindWindowExA(0, dialog, "bosa_sdm_XL9", vbNullString)
        If dialog = 0 Then Exit Function
        WizardIsOpen = Holds(dialog, "EDTBX") And Holds(dialog, "ScrollBar")
    Loop Until WizardIsOpen
End Function

Private Function Holds(ByVal dialog As LongPtr, ByVal className As String) As Boolean
    Holds = FindWindowExA(dialog, 0, className, vbNullString) <> 0
End Function

Public Function ErrorFor(ByVal message As String) As Variant
    Remember message
    ErrorFor = CVErr(xlErrValue)
End Function

Public Sub ForgetFailure()
    Remember ""
End Sub

Private Function SheetOf(ByVal target As Range) As String
    SheetOf = target.Worksheet.Parent.Name & "|" & target.Worksheet.Name
End Function

Private Sub Remember(ByVal message As String)
    If TypeName(Application.Caller) = "Range" Then RememberFor Application.Caller, message
End Sub

Private Sub RememberFor(ByVal target As Range, ByVal message As String)
    Dim place As String
    If failures Is Nothing Then Set failures = New Collection
    place = SheetOf(target) & "|" & target.Address
    On Error Resume Next
    failures.Remove place
    On Error GoTo 0
    If message <> "" Then
        failures.Add Array(SheetOf(target), target.Row, target.Row + target.Rows.Count - 1, _
            target.Column, target.Column + target.Columns.Count - 1, message), place
    End If
End Sub

Public Function MessageFor(ByVal target As Range) As String
    Dim failure As Variant
    If IsError(target.Cells(1, 1).Value) Then
        MessageFor = "No xlcreep formula has failed in this cell since Excel started. " & _
            "Look at the cells that it uses, or press Ctrl+Alt+F9."
    ElseIf CStr(target.Cells(1, 1).Value) <> "" Then ' a blank may be an error behind IFERROR
        Exit Function
    End If
    If failures Is Nothing Then Exit Function
    For Each failure In failures
        If failure(0) = SheetOf(target) And target.Row >= failure(1) And target.Row <= failure(2) _
            And target.Column >= failure(3) And target.Column <= failure(4) Then
            MessageFor = failure(5)
        End If
    Next failure
End Function
