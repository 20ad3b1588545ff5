' What Calls needs to know of Calc.

' Basic otherwise lets Calc take keys in the middle of a formula, and they are lost. It does so
' every 16 steps, so this must be a wrapper's first.
Private Sub HoldKeys()
    EnableReschedule False
End Sub

Private Function LeftOut() As Variant
    LeftOut = Empty
End Function

' Calc's Range.Value gives 0 for an error and a plain number for a date, so link.py reads the cells.
Private Function ValuesIn(ByVal source As Range) As Variant
    ValuesIn = Array(source)
End Function

' Calc calculates a cell as soon as it is read.
Private Function IsUncalculated(ByVal source As Range) As Boolean
    IsUncalculated = False
End Function

Private Function IsUncalculatedValue(ByVal argument As Variant) As Boolean
    IsUncalculatedValue = False
End Function

' Calc does not tell a macro that its wizard is open.
Private Function InWizard() As Boolean
    InWizard = False
End Function

' Calc does not say which cell is calling, so the error's own number leads back to its message.
Private Function ErrorFor(ByVal message As String) As Variant
    Dim noValue(0, 0, 0) As Variant ' Calc shows an array of three dimensions as #VALUE!
    On Error GoTo unlinked
    ErrorFor = XlcreepLink().error_for(message)
    Exit Function
unlinked:
    ErrorFor = noValue
End Function

Private Sub ForgetFailure()
End Sub

Private Function MessageFor(ByVal target As Range) As String
    On Error GoTo unlinked
    MessageFor = XlcreepLink().message_for(target)
    Exit Function
unlinked:
    MessageFor = "Calc cannot reach xlcreep. Start Calc from the desktop's menu, and not from a " _
        & "terminal with a Python environment active. Else run: xlcreep addin doctor --calc"
End Function
