Option Explicit
Option Private Module

' Turns a formula's arguments into values, and Python's refusals into real errors.
' Excel and LibreOffice Calc both run this module. Each has its own Link and Host.

Private Const REFUSED As String = "$refused"
Private Const LONG_RANGE As Long = 50000
Private Const UNCALCULATED As String = "The cells that this formula uses are not calculated yet."
Private Const IN_WIZARD As String = "The formula is calculated when the function wizard closes."

Public Function Ask(ByVal entry As String, ByVal arguments As Variant) As Variant
    Dim answer As Variant
    answer = CallPython(entry, arguments)
    If VarType(answer) = vbString Then
        If Left$$(answer, Len(REFUSED)) = REFUSED Then
            Err.Raise 1001, "xlcreep", Mid$$(answer, Len(REFUSED) + 1)
        End If
    End If
    Ask = answer
End Function

' A copy of an optional argument. Calc's Array() refuses one that was left out, but takes its copy.
Public Function Copied(Optional argument As Variant) As Variant
    If IsMissing(argument) Then
        Copied = LeftOut()
    ElseIf IsObject(argument) Then
        Set Copied = argument
    Else
        Copied = argument
    End If
End Function

' A call that comes too early gives an error, and never a number that might stay in the cell.
Public Function RunFormula(ByVal arguments As Variant) As Variant
    Dim sent() As Variant
    Dim message As String
    Dim i As Long
    On Error GoTo failed
    If InWizard() Then Err.Raise 1002, "xlcreep", IN_WIZARD
    ReDim sent(LBound(arguments) To UBound(arguments))
    For i = LBound(arguments) To UBound(arguments)
        If IsObject(arguments(i)) Then
            sent(i) = ValuesOf(arguments(i))
        ElseIf IsUncalculatedValue(arguments(i)) Then
            Err.Raise 1002, "xlcreep", UNCALCULATED
        Else
            sent(i) = arguments(i)
        End If
    Next i
    RunFormula = Ask("evaluate", sent)
    ForgetFailure
    Exit Function
failed:
    message = Err.Description
    RunFormula = ErrorFor(message)
End Function

Private Function ValuesOf(ByVal source As Range) As Variant
    Dim block As Range
    If source.Areas.Count > 1 Then Err.Raise 1001, "xlcreep", "A range has several areas; expected one."
    Set block = UsedPart(source)
    If IsUncalculated(block) Then Err.Raise 1002, "xlcreep", UNCALCULATED
    ValuesOf = ValuesIn(block)
End Function

' A whole-column reference is cut off at the sheet's last used row.
Private Function UsedPart(ByVal source As Range) As Range
    Dim used As Range
    Dim height As Long
    Set UsedPart = source
    If source.Rows.Count <= LONG_RANGE Then Exit Function
    Set used = source.Worksheet.UsedRange
    height = used.Row + used.Rows.Count - source.Row
    If height < 1 Then height = 1
    If height < source.Rows.Count Then Set UsedPart = source.Resize(height)
End Function
